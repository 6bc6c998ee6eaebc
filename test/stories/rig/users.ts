export const MONTH = 30 * 86_400_000;
export const TERMS = { 'a month': MONTH, '100 s': 100_000, 'for ever': undefined };
export const IDENTITY = { apiKey: 'SECRET-api-key-000000', clientId: 'story-device' };

/** Things happen to A and B. C is for the end of a story in which A was deleted. */
export const USERS = ['A', 'B', 'C'];

/** Has a key, but no account until they sign up. */
export const NEWCOMER = 'N';
/** A key that is nobody's, for an account to redeem. */
export const SPARE = { key: 'SECRET-SPARE-LICENSE', level: 'bonus' };

/** The name of a protected variable. */
export const NOTE = 'note';

export const noteFor = (user) => `the note for ${user}`;
export const keyOf = (user) => `SECRET-LICENSE-OF-${user}`;
export const levelOf = (user) => `paid-${user}`;
export const credentialsOf = (user) => ({ login: `user-${user}`, password: `SECRET-password-of-${user}` });

/** The user whom a license key, a login or a frame names. */
export const userIn = (text) => /(?:LICENSE-OF|user)-([ABCN])/.exec(text ?? '')?.[1];

export function seedOf({ users, term }) {
  return {
    apiKey: IDENTITY.apiKey,
    app: { licenseRequired: users === 'accounts' },
    licenses: [
      ...[...USERS, NEWCOMER].map((user) => ({
        key: keyOf(user),
        levels: [levelOf(user)],
        duration: user === 'A' ? TERMS[term] : MONTH,
      })),
      { key: SPARE.key, levels: [SPARE.level], duration: MONTH },
    ],
    accounts:
      users === 'licenses' ? [] : USERS.map((user) => ({ ...credentialsOf(user), licenses: [keyOf(user)] })),
    variables: { [NOTE]: { content: '', protected: true } },
    files: {},
  };
}
