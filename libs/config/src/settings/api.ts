import { group } from '../setting-types';

export const apiSettings = group({}).prefault({});
