import { reconciler } from '@trueup/reconciliation';
import { runMain } from '@trueup/runtime';
import { runServices } from '@trueup/service';

runMain(() => runServices([reconciler]));
