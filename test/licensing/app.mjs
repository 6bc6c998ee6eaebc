// One run of an application on the built package, with the default store and client id. It never calls close().
import { openLicensing } from 'blazeauth-session/licensing';

const [options, ...steps] = process.argv.slice(2);
const { key, ...rest } = JSON.parse(options);
const licensing = await openLicensing(rest);
licensing.on('error', ({ message }) => console.log(`error: ${message}`));

function reaches(isReached) {
  // Licensing keeps no process alive for a subscriber, and an application has its window.
  const window = setInterval(() => {}, 1000);
  return new Promise((resolve) => licensing.subscribe((now) => isReached(now) && resolve())).finally(() =>
    clearInterval(window),
  );
}

const STEPS = {
  look: () => {},
  activate: () => licensing.activate(key),
  refresh: () => licensing.refresh(),
  close: () => licensing.close(),
  online: () => reaches(({ isOnline }) => isOnline),
  /** Ends while a redial is under way. */
  async redial() {
    const session = await licensing.session();
    const window = setInterval(() => {}, 1000);
    session.on('state', (state) => state === 'connecting' && clearInterval(window));
  },
  locked: () => reaches(({ status }) => status === 'locked'),
  active: () => reaches(({ status }) => status === 'active'),
  download: async () => (await licensing.session()).download('update.bin'),
  shutdown: async () => (await licensing.session()).shutdown(),
  /** Prints whether anything that can dial has been loaded. */
  modules: () =>
    console.log(process.moduleLoadList.filter((name) => /^NativeModule (https?|tls)$/.test(name)).length),
  /** Writes the record again and again, until it is killed. */
  async churn() {
    for (;;) await licensing.refresh().then(() => console.log('saved'));
  },
};

for (const step of steps) {
  await STEPS[step]();
  const { status, reason } = licensing.getSnapshot();
  console.log(reason ? `${status} ${reason}` : status);
}
