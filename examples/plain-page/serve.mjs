// npm run example:page [-- --dialect envelope]
import { serveExample } from '../playground/serve-example.mjs';

await serveExample(new URL('main.js', import.meta.url));
