#!/usr/bin/env node
import { runMain } from '@trueup/process';
import { runCommand } from './run-command';

runMain(() => runCommand(process.argv.slice(2)));
