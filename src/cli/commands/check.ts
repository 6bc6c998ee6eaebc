import type { Context } from '../context.js';
import { EXIT } from '../exit-code.js';
import { formatExpiry } from '../output/format.js';
import type { Line } from '../output/output.js';
import { requireUser } from '../input/read-sign-in.js';
import { withSession } from '../with-session.js';

/** Says whether a license or an account is good. The key itself is never printed. */
export function check(context: Context, { level }: { readonly level?: string }): Promise<number> {
  requireUser(context.flags, 'check');
  return withSession(context, { reconnect: false }, ({ session, app, clientId, user }) => {
    const { levels, expiresAt, comment } = user!;
    const login = 'login' in user! ? user.login : undefined;
    const kind = login === undefined ? 'license' : 'account';
    // The server's OK is not enough: it may come with no time left.
    const { status } = session.entitlement;
    const ok = level === undefined ? status === 'valid' : session.hasLevel(level);

    const verdict = `The ${kind} is ${status}${status === 'valid' && !ok ? `, but lacks the level ${level}` : ''}.`;
    const rows = Object.entries({
      Application: `${app.name} ${app.version}`,
      Login: login,
      Levels: levels.join(', ') || 'none',
      Expires: expiresAt ? formatExpiry(expiresAt) : kind === 'license' ? 'never' : 'it has no license time',
      Comment: comment,
      'Client id': clientId,
    }).flatMap(([label, value]): Line[] => (value ? [[['dim', label.padEnd(13)], value]] : []));
    context.output.result(
      { ok, kind, status, levels, expiresAt, comment, login, app, clientId },
      [[ok ? 'green' : 'red', verdict]],
      ...rows,
    );
    return ok ? EXIT.good : EXIT.refused;
  });
}
