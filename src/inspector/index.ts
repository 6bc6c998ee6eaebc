export type { InspectorConnection } from './connect.js';
export { connectInspector } from './connect-inspector.js';
export { startInspector, type InspectorOptions, type RunningInspector } from './start-inspector.js';
