import * as machines from '../../machines/index.js';
import { downloadModel, slowDownload } from './download-model.js';
import { framesModel } from './frames-model.js';
import { leaseModels } from './lease/models.js';
import { licensingModels } from './licensing/models.js';
import { lifecycleModels } from './lifecycle/models.js';
import { stories } from './lifecycle/stories.js';
import { linkModels } from './link/models.js';
import { requestModel } from './request-model.js';
import { storageModels } from './storage/models.js';

/** Whatever `/machines` exports, so that a new chart is counted from its first day. */
export const charts = Object.entries(machines)
  .filter(([name]) => name.endsWith('Machine'))
  .map(([, chart]) => chart);

export const models = [
  ...lifecycleModels,
  ...stories,
  requestModel,
  framesModel,
  downloadModel,
  slowDownload,
  ...licensingModels,
  ...linkModels,
  ...storageModels,
  ...leaseModels,
];
