/** The subscribers to one kind of event. */
export class Listeners<Event = void> {
  private readonly listeners = new Set<(event: Event) => void>();

  /** Returns the function that unsubscribes. */
  add(listener: (event: Event) => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  notify(event: Event): void {
    for (const listener of [...this.listeners]) listener(event);
  }
}
