import { defineLicenseGate } from 'blazeauth-session/element';
import { createLicensing } from 'blazeauth-session/licensing';
import { service } from '../playground/service.js';

defineLicenseGate(createLicensing({ ...service, appName: 'notes', offlineFor: 3 * 86_400_000 }));
