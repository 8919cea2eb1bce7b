import { group } from '../setting-types';

export const lakeSettings = group({}).prefault({});
