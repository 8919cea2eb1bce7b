import { group } from '../setting-types';

export const publishSettings = group({}).prefault({});
