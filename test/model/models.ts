import * as machines from '../../machines/index.js';
import { downloadModel, slowDownload } from './download-model.js';
import { framesModel } from './frames-model.js';
import { lifecycleModels } from './lifecycle/models.js';
import { stories } from './lifecycle/stories.js';
import { requestModel } from './request-model.js';

const WITHOUT_MODEL = ['licensing', 'link', 'storage', 'lease'];

/** Whatever `/machines` exports, so that a new chart is counted from its first day. */
export const charts = Object.entries(machines)
  .filter(([name]) => name.endsWith('Machine'))
  .map(([, chart]) => chart)
  .filter(({ id }) => !WITHOUT_MODEL.includes(id));

export const models = [
  ...lifecycleModels,
  ...stories,
  requestModel,
  framesModel,
  downloadModel,
  slowDownload,
];
