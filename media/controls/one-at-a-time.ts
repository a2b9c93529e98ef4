/** Calls that come while the work is under way lead to one more round, however many they are. */
export function oneAtATime(work: () => Promise<void>): () => void {
  let [isBusy, isStale] = [false, false];
  const start = (): void => {
    isStale = isBusy;
    if (isBusy) return;
    isBusy = true;
    void work().finally(() => {
      isBusy = false;
      if (isStale) start();
    });
  };
  return start;
}
