/** What a table's mapping may say of the files that feed it. */
export const fileSettings = {};
