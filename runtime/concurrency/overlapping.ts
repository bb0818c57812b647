/** As many requests as a statement has in flight. */
const WIDTH = 16;

/** Does some work for each item, several at a time. The results, and the first error, are as if one followed another. */
export async function overlapping<Item, T>(items: readonly Item[], work: (item: Item) => Promise<T>): Promise<T[]> {
  const started: Promise<T>[] = [];
  try {
    for (const item of items) {
      await started.at(-WIDTH);
      started.push(work(item));
      started[started.length - 1].catch(() => {});
    }
    const results: T[] = [];
    for (const result of started) results.push(await result);
    return results;
  } finally {
    await Promise.allSettled(started);
  }
}
