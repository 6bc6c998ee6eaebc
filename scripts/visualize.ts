// Draws every chart in machines/: for the manual, and more compactly for the inspector's page.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { FOLDERS, drawCharts } from './charts/draw-charts.js';

const files = await drawCharts();
for (const folder of Object.values(FOLDERS)) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
}
for (const [path, text] of files) {
  writeFileSync(path, text);
  console.log(path);
}
