import { enricher } from '@trueup/enrichment';
import { runServices } from '@trueup/host';
import { ledgerHooks } from '@trueup/monitoring';
import { runMain } from '@trueup/process';

runMain(() => runServices([enricher], ledgerHooks));
