import { runServices } from '@trueup/host';
import { archiver } from '@trueup/lake';
import { ledgerHooks } from '@trueup/monitoring';
import { runMain } from '@trueup/process';

runMain(() => runServices([archiver], ledgerHooks));
