import { licensing } from './licensing/subject.js';
import { sessions } from './session/subject.js';

/** How many stories each subject gets from `npm test` and from `npm run soak`. A licensing story takes longer. */
export const SUBJECTS = {
  sessions: { subject: sessions, brief: 500, long: 20_000 },
  licensing: { subject: licensing, brief: 150, long: 20_000 },
};
