/** How near its end a log must be scrolled to go on following it. */
const END_SLACK_PIXELS = 8;

/** The only scrolling that the page does by itself. Otherwise the browser keeps what is in sight where it is. */
export class Scrolling {
  private followsEnd = true;

  constructor(private readonly root: HTMLElement) {
    const onScroll = ({ target }: Event) => {
      const { log } = this;
      if (log && target === log)
        this.followsEnd = log.scrollHeight - log.scrollTop - log.clientHeight <= END_SLACK_PIXELS;
    };
    root.addEventListener("scroll", onScroll, { capture: true });
    window.addEventListener("resize", () => this.follow());
  }

  /** Runs an update. A newly chosen row comes into sight, and a new log opens at its failure, or else at its end. */
  across(update: () => void): void {
    const before = { log: this.log, chosen: this.chosen };
    update();
    const { log, chosen } = this;
    if (chosen && chosen !== before.chosen) {
      chosen.scrollIntoView({ block: "nearest" });
      // In a view too short for both, the lines matter more than the list.
      window.scrollTo(0, document.documentElement.scrollHeight);
    }
    if (log && log !== before.log) {
      const anchor = log.querySelector<HTMLElement>(".anchor");
      this.followsEnd = !anchor;
      if (anchor) log.scrollTop = anchor.offsetTop - log.clientHeight / 3;
    }
    this.follow();
  }

  private get log(): Element | null {
    return this.root.querySelector(".log");
  }

  private get chosen(): Element | null {
    return this.root.querySelector('[aria-selected="true"]');
  }

  private follow(): void {
    const { log } = this;
    if (log && this.followsEnd) log.scrollTop = log.scrollHeight;
  }
}
