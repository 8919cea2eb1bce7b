export const addRates = (): void => undefined;
