import { runServices } from '@trueup/host';
import { ledgerHooks } from '@trueup/monitoring';
import { runMain } from '@trueup/process';
import { projector } from '@trueup/projector';

runMain(() => runServices([projector], ledgerHooks));
