/** Makes this process a worker: it says that it is ready, and answers each message with `task`'s result. */
export function serveTasks(task) {
  process.on('message', async (message) => process.send(await task(message)));
  process.on('disconnect', () => process.exit());
  process.send('ready');
}

/** What `startWorker` was given. */
export const setting = JSON.parse(process.argv[2]);
