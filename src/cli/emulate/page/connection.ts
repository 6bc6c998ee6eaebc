import type { ActionName, Values } from '../panel-actions.js';
import type { Command, PanelMessage, PanelView } from '../panel-messages.js';

const RECONNECT_DELAY = 1000;
const NOT_RUNNING = 'The emulator is not running.';

const waiting = new Map<number, (error: string | undefined) => void>();
let socket: WebSocket | undefined;
let lastId = 0;

/** Connects to the emulator, and again whenever it has stopped. The first view on each connection is whole. */
export function connect(onView: (view: Partial<PanelView>) => void, onLost: () => void): void {
  socket = new WebSocket(`ws://${location.host}/`);
  socket.addEventListener('message', ({ data }) => {
    const message = JSON.parse(data as string) as PanelMessage;
    if ('view' in message) return onView(message.view);
    waiting.get(message.id)?.(message.error);
    waiting.delete(message.id);
  });
  socket.addEventListener('close', () => {
    for (const settle of waiting.values()) settle(NOT_RUNNING);
    waiting.clear();
    onLost();
    setTimeout(connect, RECONNECT_DELAY, onView, onLost);
  });
}

/** Resolves with the reason why the action failed, or with undefined. */
export async function send(action: ActionName, values: Values): Promise<string | undefined> {
  if (socket?.readyState !== WebSocket.OPEN) return NOT_RUNNING;
  const command: Command = { id: ++lastId, action, values };
  socket.send(JSON.stringify(command));
  return new Promise((resolve) => waiting.set(command.id, resolve));
}
