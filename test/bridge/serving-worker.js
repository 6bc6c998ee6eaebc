import { createLicensing, memoryStore, serveLicensing } from 'blazeauth-session/licensing';

self.addEventListener('message', ({ data, ports: [port] }) => {
  serveLicensing(createLicensing({ ...data, store: memoryStore() }), port);
});
