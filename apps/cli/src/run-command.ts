import { EXIT_TROUBLE } from '@trueup/process';
import { CommanderError } from 'commander';
import { createProgram } from './program';
import { loadStackSettings } from './stack-settings';

/** Runs one command line. It leaves its verdict in `process.exitCode`, and its connections open. */
export async function runCommand(args: string[]): Promise<void> {
  const program = createProgram();
  program.hook('preSubcommand', (_, command) => loadStackSettings(command.name()));
  await program.parseAsync(args, { from: 'user' }).catch((error: unknown) => {
    if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_TROUBLE;
  });
}
