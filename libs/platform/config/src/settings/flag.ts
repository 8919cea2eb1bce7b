import { oneOf } from '../setting-types';

export const flag = oneOf(['true', 'false']).transform((value) => value === 'true');
