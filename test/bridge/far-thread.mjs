import { parentPort, workerData } from 'node:worker_threads';
import { BlazeauthError } from 'blazeauth-session';
import { connectLicensing } from 'blazeauth-session/licensing';

const licensing = connectLicensing(workerData.port);
const refusal = await licensing.activate('NO-SUCH-KEY').catch((error) => error);
await licensing.activate(workerData.license);
const report = [refusal instanceof BlazeauthError, refusal.statusName, licensing.hasLevel('pro')];

const locked = new Promise((resolve) => licensing.subscribe(({ reason }) => reason && resolve(reason)));
parentPort.postMessage(report);
parentPort.postMessage([await locked, licensing.hasLevel('pro')]);
licensing.close();
