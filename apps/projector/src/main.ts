import { projector } from '@trueup/projection';
import { runMain } from '@trueup/runtime';
import { runServices } from '@trueup/service';

runMain(() => runServices([projector]));
