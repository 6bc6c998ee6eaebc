import type { FeedMessage } from '../feed-message.js';

new WebSocket(`ws://${location.host}/`).addEventListener('message', ({ data }) => {
  const message = JSON.parse(data) as FeedMessage;
  if (message.type !== 'service.state') return;
  const { event, value } = JSON.parse(message.state);
  const row = document.createElement('li');
  row.textContent = `${event.type} → ${JSON.stringify(value)}`;
  document.querySelector('#timeline')?.append(row);
});
