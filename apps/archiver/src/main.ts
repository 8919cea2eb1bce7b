import { archiver } from '@trueup/lake';
import { runMain } from '@trueup/runtime';
import { runServices } from '@trueup/service';

runMain(() => runServices([archiver]));
