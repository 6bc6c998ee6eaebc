import { readFileSync } from 'node:fs';
import { Command, CommanderError, Option } from 'commander';
import { invalidArgument } from '../base/invalid-argument.js';
import type { Context } from './context.js';
import { EXIT } from './exit-code.js';
import { OPTIONS, parsePort, resolveFlags, type FlagName, type Flags } from './flags.js';
import { withInspector, type CommandIo } from './with-inspector.js';

const ALL = Object.keys(OPTIONS) as FlagName[];
const WITHOUT_INSPECTOR = ALL.filter((name) => !name.startsWith('inspect'));

const HELP = `
Each of these flags has a variable: --api-key is BLAZEAUTH_API_KEY, and so on.
A password comes from BLAZEAUTH_PASSWORD, standard input or a hidden prompt.

Exit codes: 0 good, 1 refused, 2 wrong usage, 3 not reached.

Examples:
  blazeauth-session demo
  blazeauth-session check --api-key <key> --license-file license.txt`;

function version(): string {
  // The manifest is two folders up from both src/cli and dist/esm.
  const manifest = readFileSync(new URL('../../package.json', import.meta.url), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}

/** Commander quotes a mistyped flag together with its value, which may be a key. */
function usageError({ message }: CommanderError): Error {
  const cause = message
    .replace(/^error: /, '')
    .replace(/^(unknown option '(?:--[^=]*(?==)|-[^-])).*'/s, "$1'")
    .replace('\n', ' ');
  return invalidArgument(`${cause.replace(/(?<![.)])$/, '.')} See --help.`);
}

/** Parses the arguments and runs a command, whose code is loaded only then. Resolves with the exit code. */
export async function runProgram(args: readonly string[], io: CommandIo): Promise<number> {
  const { output } = io;
  let code: number = EXIT.good;

  const program = new Command('blazeauth-session')
    .description('Try a Blazeauth key, script against the service, or emulate it. Unofficial.')
    .version(version())
    .exitOverride()
    .configureOutput({ outputError: () => {} })
    .addHelpText('after', HELP);
  // The program parses the shared flags, so they may stand before or after the command.
  for (const name of ALL) program.addOption(OPTIONS[name]);
  program.addOption(new Option('--password [password]').hideHelp());

  function define(
    usage: string,
    description: string,
    taken: readonly FlagName[],
    run: (context: Context, command: Command) => Promise<number>,
  ): Command {
    const command = program.command(usage).description(description);
    for (const name of taken) command.addOption(OPTIONS[name]);
    return command.action(async () => {
      const given = program.opts<Flags>();
      if ('password' in given) {
        throw invalidArgument(
          'Other users can read a command line, so there is no --password. Use the prompt, standard input or BLAZEAUTH_PASSWORD.',
        );
      }
      const stray = ALL.find((name) => name in given && !taken.includes(name));
      if (stray) throw invalidArgument(`${command.name()} takes no ${OPTIONS[stray].long}.`);
      const flags = resolveFlags(given, taken);
      code = await withInspector(io, flags, (context) => run(context, command));
    });
  }

  define('check', 'say whether a license or an account is good', ALL, async (context, command) =>
    (await import('./commands/check.js')).check(context, command.opts()),
  ).option('--level <name>', 'also require this level');

  define('var <name>', 'print a variable', ALL, async (context, command) =>
    (await import('./commands/print-variable.js')).printVariable(context, command.args[0]!, command.opts()),
  ).option('--raw', 'write the exact content to a file or a pipe, with no line end');

  define('download <name>', 'download and verify a file, resuming if it can', ALL, async (context, command) =>
    (await import('./commands/download.js')).download(context, command.args[0]!, command.opts()),
  )
    .option('-o, --output <path>', "where to save it, or - for standard output (default: the file's name)")
    .option('--allow-unverified', 'take a file for which the server sends no checksum');

  define('watch', 'print states and panel events as they come', ALL, async (context) =>
    (await import('./commands/watch.js')).watch(context),
  );

  define('doctor', "test this client's assumptions against a server", WITHOUT_INSPECTOR, async (context) =>
    (await import('./commands/doctor.js')).doctor(context, version()),
  );

  define('emulate', 'run a local service with a panel', ['dialect', 'json'], async (context, command) =>
    (await import('./commands/emulate.js')).emulate(context, command.opts()),
  )
    .option('--seed <path>', 'a JSON file of licenses, accounts, variables and files')
    .option('--state <path>', 'keep the data in this file across restarts; --seed fills it the first time')
    .option('--port <port>', 'a port of 127.0.0.1 (default: a free one)', parsePort)
    .option('--panel-port <port>', "the same for the panel's page", parsePort)
    .option('--no-rate-limit', "lift the service's rate limits");

  define('inspect [file]', 'show a running app, or a saved recording', ['json'], async (context, command) =>
    (await import('./commands/inspect.js')).inspect(context, command.args[0], command.opts()),
  )
    .option('--port <port>', 'a port of 127.0.0.1 (default: 8900, or a free one for a file)', parsePort)
    .option(
      '--app-origin <origin>',
      'also accept pages from this origin, not only from localhost; repeatable',
      (origin: string, earlier: string[] = []) => [...earlier, origin],
    );

  define(
    'demo',
    'take a tour, against the emulator',
    ['dialect', 'json', 'inspect', 'inspectPort'],
    async (context) => (await import('./commands/demo.js')).demo(context),
  );

  try {
    // Known before parsing, so that a usage error comes as JSON too.
    output.isJson = args.includes('--json') || resolveFlags({}, ['json']).json === true;
    await program.parseAsync(args, { from: 'user' });
    return code;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return EXIT.good;
    if (error.code === 'commander.help') return EXIT.usage;
    throw usageError(error);
  }
}
