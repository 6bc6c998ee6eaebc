// Signs in where it is told, and prints how each attempt ended.
import { openSession } from '../../src/index.js';

const { options, attempts } = JSON.parse(process.argv[2]);
for (let attempt = 0; attempt < attempts; attempt++) {
  try {
    const session = await openSession(options);
    await session.shutdown().catch(() => {});
    console.log('read');
  } catch (error) {
    console.log(error.code);
  }
}
