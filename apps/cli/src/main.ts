#!/usr/bin/env node
import { existsSync } from 'node:fs';
import { EXIT_TROUBLE, runMain } from '@trueup/runtime';
import { CommanderError } from 'commander';
import { DEFAULT_STACK_DIR } from './commands/dev';
import { createProgram } from './program';

runMain(async () => {
  const program = createProgram();

  // With no database named, commands run beside a local stack are meant for it.
  program.hook('preSubcommand', (_, command) => {
    const settings = `${DEFAULT_STACK_DIR}/env`;
    const isUnset = !process.env.TRUEUP_DATABASE_URL && !process.env.TRUEUP_SOURCE_URL;
    if (isUnset && command.name() !== 'dev' && existsSync(settings)) process.loadEnvFile(settings);
  });
  await program.parseAsync().catch((error: unknown) => {
    if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_TROUBLE;
  });
});
