export {
  fakeLicensing,
  type FakeCall,
  type FakeContent,
  type FakeLicensing,
  type FakeMethod,
} from './fake/fake-licensing.js';
