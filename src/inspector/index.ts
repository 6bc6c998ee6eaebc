export type { InspectorConnection } from './connect/create-connection.js';
export { connectInspector } from './connect/connect-inspector.js';
export { startInspector, type InspectorOptions, type RunningInspector } from './server/start-inspector.js';
