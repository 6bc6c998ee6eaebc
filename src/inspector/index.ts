export { startInspector, type InspectorOptions, type RunningInspector } from './start-inspector.js';
