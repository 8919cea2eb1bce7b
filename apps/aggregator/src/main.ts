import { runServices } from '@trueup/host';
import { ledgerHooks } from '@trueup/monitoring';
import { runMain } from '@trueup/process';
import { aggregator } from '@trueup/windows';

runMain(() => runServices([aggregator], ledgerHooks));
