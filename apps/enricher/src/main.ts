import { enricher } from '@trueup/enrichment';
import { runMain } from '@trueup/runtime';
import { runServices } from '@trueup/service';

runMain(() => runServices([enricher]));
