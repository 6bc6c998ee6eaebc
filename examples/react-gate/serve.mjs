// npm run example:react [-- --dialect envelope]
import { serveExample } from '../playground/serve-example.mjs';

await serveExample(new URL('main.jsx', import.meta.url));
