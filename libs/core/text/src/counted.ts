/** Such as "1 row" or "2,400 rows". */
export const counted = (number: number | bigint, one: string, many = `${one}s`): string =>
  `${number.toLocaleString('en')} ${Number(number) === 1 ? one : many}`;
