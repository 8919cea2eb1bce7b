import { api } from '@trueup/api';
import { runServices } from '@trueup/host';
import { ledgerHooks } from '@trueup/monitoring';
import { runMain } from '@trueup/process';

runMain(() => runServices([api], ledgerHooks));
