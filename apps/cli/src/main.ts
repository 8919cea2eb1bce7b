#!/usr/bin/env node
import { existsSync } from 'node:fs';
import { Environment } from '@trueup/config';
import { EXIT_TROUBLE, runMain } from '@trueup/runtime';
import { CommanderError } from 'commander';
import { DEFAULT_STACK_DIR } from './commands/dev';
import { createProgram } from './program';

runMain(async () => {
  const program = createProgram();

  // With no database named, commands run beside a local stack are meant for it.
  program.hook('preSubcommand', (_, command) => {
    const settings = `${DEFAULT_STACK_DIR}/env`;
    const isUnset =
      !Environment.isSet('TRUEUP_DATABASE_URL') && !Environment.isSet('TRUEUP_SOURCE_URL');
    if (isUnset && command.name() !== 'dev' && existsSync(settings)) process.loadEnvFile(settings);
  });
  await program.parseAsync().catch((error: unknown) => {
    if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_TROUBLE;
  });
});
