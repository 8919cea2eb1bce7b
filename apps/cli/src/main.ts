#!/usr/bin/env node
import { existsSync, readFileSync } from 'node:fs';
import { EXIT_TROUBLE, packageFile, runMain } from '@trueup/runtime';
import { Command, CommanderError } from 'commander';
import { addAlerts } from './commands/alerts';
import { addAudit } from './commands/audit';
import { addConnector } from './commands/connector';
import { addDev, DEFAULT_STACK_DIR } from './commands/dev';
import { addDlq } from './commands/dlq';
import { addDoctor } from './commands/doctor';
import { addErase } from './commands/erase';
import { addExplain } from './commands/explain';
import { addGenerate } from './commands/generate';
import { addImport } from './commands/import';
import { addIngest } from './commands/ingest';
import { addInit } from './commands/init';
import { addMigrate } from './commands/migrate';
import { addPeriod } from './commands/period';
import { addPreview } from './commands/preview';
import { addRates } from './commands/rates';
import { addReconcile } from './commands/reconcile';
import { addRecovery } from './commands/recovery';
import { addReport } from './commands/report';
import { addRun } from './commands/run';
import { addStatus } from './commands/status';
import { addWait } from './commands/wait';

const COMMANDS = [
  addDev,
  addGenerate,
  addInit,
  addPreview,
  addDoctor,
  addMigrate,
  addConnector,
  addRun,
  addStatus,
  addWait,
  addReconcile,
  addAlerts,
  addExplain,
  addReport,
  addPeriod,
  addRates,
  addImport,
  addIngest,
  addDlq,
  addRecovery,
  addErase,
  addAudit,
];

runMain(async () => {
  const { version, description } = JSON.parse(
    readFileSync(packageFile('package.json'), 'utf8'),
  ) as Record<'version' | 'description', string>;
  const program = new Command('trueup').description(description).version(version).exitOverride();
  for (const add of COMMANDS) add(program);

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
