import { readFileSync } from 'node:fs';
import { packageFile } from '@trueup/process';
import { Command } from 'commander';
import { addAlerts } from './commands/alerts';
import { addArchive } from './commands/archive';
import { addAudit } from './commands/audit';
import { addConnector } from './commands/connector';
import { addDev } from './commands/dev';
import { addDlq } from './commands/dlq';
import { addDoctor } from './commands/doctor';
import { addEnrich } from './commands/enrich';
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
import { addRules } from './commands/rules';
import { addRun } from './commands/run';
import { addStatus } from './commands/status';
import { addWait } from './commands/wait';

/** In the order of `trueup --help`. */
const COMMANDS_BY_TASK = {
  'Setting up:': [addDev, addGenerate, addInit, addPreview, addDoctor, addMigrate, addConnector],
  'Running:': [
    addRun,
    addStatus,
    addWait,
    addAlerts,
    addImport,
    addRates,
    addEnrich,
    addArchive,
    addErase,
  ],
  'Finance:': [addReconcile, addReport, addPeriod, addExplain, addAudit],
  'Fixing problems:': [addRules, addDlq, addRecovery, addIngest],
};

/** The whole command line. Where commander would exit, it throws. */
export function createProgram(): Command {
  const { version, description } = JSON.parse(
    readFileSync(packageFile('package.json'), 'utf8'),
  ) as Record<'version' | 'description', string>;
  const program = new Command('trueup')
    .description(description)
    .version(version)
    .showHelpAfterError('Add --help for the options and some examples.')
    .exitOverride();
  for (const [heading, commands] of Object.entries(COMMANDS_BY_TASK)) {
    program.commandsGroup(heading);
    for (const add of commands) add(program);
  }
  return program
    .commandsGroup('Help:')
    .helpCommand('help [command]', "show a command's options and examples");
}
