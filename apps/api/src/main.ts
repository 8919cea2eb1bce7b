import { api } from '@trueup/api';
import { runMain } from '@trueup/runtime';
import { runServices } from '@trueup/service';

runMain(() => runServices([api]));
