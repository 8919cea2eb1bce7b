import { group } from '../setting-types';

export const rateSettings = group({}).prefault({});
