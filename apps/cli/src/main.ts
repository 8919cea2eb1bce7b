#!/usr/bin/env node
import { Environment } from '@trueup/config';
import { readEnvFile } from '@trueup/local-stack';
import { EXIT_TROUBLE, runMain } from '@trueup/process';
import { CommanderError } from 'commander';
import { DEFAULT_STACK_DIR } from './commands/dev';
import { createProgram } from './program';

runMain(async () => {
  const program = createProgram();

  // With no other database named, commands run beside a local stack are meant for it.
  program.hook('preSubcommand', (_, command) => {
    if (command.name() === 'dev' || Environment.isSet('TRUEUP_DATABASE_URL')) return;
    const stack = readEnvFile(DEFAULT_STACK_DIR);
    const isItsSource =
      !Environment.isSet('TRUEUP_SOURCE_URL') ||
      process.env.TRUEUP_SOURCE_URL === stack?.TRUEUP_SOURCE_URL;
    if (stack && isItsSource) process.loadEnvFile(`${DEFAULT_STACK_DIR}/env`);
  });
  await program.parseAsync().catch((error: unknown) => {
    if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_TROUBLE;
  });
});
