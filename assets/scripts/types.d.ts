// The types that the scripts share. .ci/run checks the scripts with them, and nothing is compiled.

/** By a node's id, its attributes. */
type Attributes = Record<string, Record<string, any>>

/** The element of a `Node` in explorer/views/nodes.py. The optional parts are those of some tags. */
interface NodeElement extends HTMLElement {
  /** Sends a message to the node's `on`. */
  say?(message: unknown): void
  /** Receives what the node's `tell` sends. */
  hear?(message: any): void
  /** Enters a value or a file as a user would, and resolves when the server has answered. */
  enter?(value: unknown): Promise<void>
  type?: string
  value?: string
  open?: boolean
  popoverTargetElement?: NodeElement | null
  readonly firstChild: NodeElement | null
  readonly parentNode: NodeElement | null
  readonly children: HTMLCollectionOf<NodeElement>
  querySelector<K extends keyof HTMLElementTagNameMap>(tag: K): HTMLElementTagNameMap[K] | null
  querySelector<E extends Element = NodeElement>(selectors: string): E | null
  querySelectorAll<K extends keyof HTMLElementTagNameMap>(tag: K): NodeListOf<HTMLElementTagNameMap[K]>
  querySelectorAll<E extends Element = NodeElement>(selectors: string): NodeListOf<E>
  closest<E extends Element = NodeElement>(selectors: string): E | null
  addEventListener<K extends keyof HTMLElementEventMap>(
    type: K, listener: (event: HTMLElementEventMap[K] & {target: NodeElement}) => unknown,
    options?: boolean | AddEventListenerOptions): void
  addEventListener(type: string, listener: EventListener, options?: boolean | AddEventListenerOptions): void
}

/** Holds the page. It fires "updated" when nodes have changed, and "figures" when figures have come. */
interface Root extends NodeElement {
  elementOf(id: string): NodeElement
  /** Shows attributes in place of the server's, while a picture is played. */
  overlay(nodes: Attributes): void
}

/** What Panel gives a component, and what lesson.js gives in its place. */
interface Host {
  el: Root
  model: {
    tree: string
    state: string
    get_child(name: "figures"): HTMLElement[]
    on(name: "state" | "figures" | "msg:custom", listener: (message?: any) => void): void
    send_msg(message: {id: string | null, value: unknown, count: number, has: number}): void
  }
  /** Bokeh's view of the component, whose children are the figures. */
  view: any
}

/** The connection to the server, as nodes.js sees it. */
interface Line {
  ping(): Promise<void>
  version(): number
  isWaiting(): boolean
  endsWithEntry(): boolean
  unanswered(): [NodeElement, unknown][]
  uploaded(name: string): File | undefined
}

/** A behaviour of the page, started once its elements exist. */
type Part = (page: NodeElement, el: Root, view: any, line: Line) => void

/** The drawn page, as connection.js sees it. */
interface Watched extends Pick<Line, "ping" | "version" | "isWaiting"> {
  /** Stores what a reload would lose, and gives the key to it. */
  handOver(): Promise<IDBValidKey | null>
  pingIfDue(): void
  awaitsDownload(): boolean
  notice(): string
  grey(isOn: boolean): void
}

declare var Bokeh: any
/** Set by connection.js, which runs before Bokeh and so cannot be imported. */
declare var connectionWatch: {handed: IDBValidKey | null, reload(): Promise<void>, watch(page: Watched): void}
