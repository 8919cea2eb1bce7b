import type { Environment } from '@trueup/config';
import type { Context } from '@trueup/host';
import { type Database, openDatabase } from '@trueup/postgres';

const openPool = (env: Environment) => openDatabase(env.required('TRUEUP_SOURCE_URL'));

/** The demo plays the user's billing system, so it has connections of its own to the source. */
export const billingDatabase = (context: Context): Database => context.resource(openPool);
