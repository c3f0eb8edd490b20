/** The time of day for a moment today, and otherwise its date, as the browser's locale writes them. */
export function shortTime(ms: number): string {
  const date = new Date(ms);
  const isToday = date.toDateString() === new Date().toDateString();
  return isToday ? timeOfDay(ms) : date.toLocaleDateString(undefined, { dateStyle: 'medium' });
}

export const timeOfDay = (ms: number): string =>
  new Date(ms).toLocaleTimeString(undefined, { timeStyle: 'short' });
