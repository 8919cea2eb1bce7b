import { enricher } from '@trueup/enrichment';
import { publisher } from '@trueup/publishing';
import { runMain } from '@trueup/runtime';
import { runServices } from '@trueup/service';

runMain(() => runServices([enricher, publisher]));
