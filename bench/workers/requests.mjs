import { contenders } from './contenders.mjs';
import { serveTasks, setting } from './serve-tasks.mjs';

const read = await contenders[setting.name](setting);

serveTasks(async ({ inFlight, milliseconds }) => {
  let count = 0;
  let isOver = false;
  async function lane() {
    while (!isOver) {
      const reply = await read();
      if ((reply.content ?? reply) !== 'hello') throw new Error('A wrong reply');
      count++;
    }
  }
  setTimeout(() => (isOver = true), milliseconds);
  const [start, cpu] = [performance.now(), process.cpuUsage()];
  await Promise.all(Array.from({ length: inFlight }, lane));
  const { user, system } = process.cpuUsage(cpu);
  return { perSecond: (count * 1000) / (performance.now() - start), cpuEach: (user + system) / count };
});
