import { aggregator } from '@trueup/revenue';
import { runMain } from '@trueup/runtime';
import { runServices } from '@trueup/service';

runMain(() => runServices([aggregator]));
