import { runServices } from '@trueup/host';
import { ledgerHooks } from '@trueup/monitoring';
import { runMain } from '@trueup/process';
import { reconciler } from '@trueup/reconciliation';

runMain(() => runServices([reconciler], ledgerHooks));
