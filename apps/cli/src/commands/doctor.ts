export const addDoctor = (): void => undefined;
