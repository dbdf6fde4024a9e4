/**
 * What Python answers. Every number in it is already text, except for the plan's coordinates.
 *
 * @import {AngleUnit, Cells, Doubt, Job, Kind, PointList, Row, Station, StoredText, Transformation} from "../model.js"
 *
 * @typedef {{code: string, severity: string, message: string, targets: string[]}} Finding
 * @typedef {{code: string, message: string}} Refusal
 * @typedef {{symbol: string, names: string[], e: Float64Array, n: Float64Array, legend?: string}} Marks
 * @typedef {{e: number, n: number, de: number, dn: number, faint: boolean, failed: boolean}} Line
 * @typedef {{e: number, n: number, major: number, minor: number, bearing: number}} Oval
 * @typedef {{e: number, n: number, cell: number, classes: number[][], legend: string[]}} Shading
 * @typedef {{type: "drawing", marks: Marks[], lines: Line[], arrows: Line[], ovals: Oval[]}} Drawing
 * @typedef {{type: "table", caption: string, columns: {header: string, cells: string[], numeric: boolean, naming: boolean}[],
 *   statuses: string[]}} Table
 * @typedef {Drawing | Table | {type: "paragraph", text: string} | {type: "code", label: string, text: string}
 *   | {type: "facts", rows: string[][]} | {type: "findings", findings: Finding[]}
 *   | {type: "verdict", status: string, text: string}} Block
 * @typedef {{key: string, title: string, blocks: Block[]}} Section
 * @typedef {{errors?: Cells, understood?: Cells, shown?: Cells, use?: string, off?: string, share?: number,
 *   tone?: string, remark?: string}} RowView
 * @typedef {{finding: Finding, tone: string, claim: string, rest: string, rows?: number[], remedy?: string,
 *   turned?: number[]}} CauseView
 * @typedef {{stations: Station[], settings?: Cells, lists?: PointList[]}} Fix
 * @typedef {{status: string, tone: string, lead: string, settled: boolean, placed: string, free?: boolean,
 *   headline: string, coordinates: string[][],
 *   heightStatus: string | null, cause: CauseView | null, seeking: boolean, closing: number[], errors: Cells,
 *   doubts: string[], overruled: Reversal[], onPoint: boolean,
 *   rows: RowView[], otherUnit: [number, string][], identifiable: boolean, points: number,
 *   drawing: Drawing | null}} StationView
 * @typedef {{cause: CauseView, action: string | null, asksUser: boolean, fix: Fix | null}} Explanation
 * @typedef {{code: string, statement: string, change: StoredText}} Reversal a guess that the user has overruled
 * @typedef {{cause: Omit<CauseView, "finding">, action: string, done: string, fix: Fix, rows: number[]}} Naming
 * @typedef {{explanations: Explanation[], guesses: Trouble[], naming: Naming | null, nextSight: string | null}} Diagnosis
 * @typedef {{angles: string, lengths: string, decimals: number}} Units
 * @typedef {{name: string, owed: string, unanswered: number, task?: string | null, buffer?: string, facts?: Cells}} Conversation
 * @typedef {{protocol: string, frame: string, way: "asked" | "pushed" | "late", accept: string, reading: boolean,
 *   anglesOnly: boolean, lacking: boolean}} Arrival
 * @typedef {{moves: {word: string, size: string}[], right: number, forward: number, tolerance: number, reach: string,
 *   within: boolean, summary: string}} ShotView its numbers are shares of the `reach`
 * @typedef {{rows: {name: string, hz: string, distance: string, status: string, off: string}[], done: number,
 *   next: string, marks: Marks[]}} StakeList
 * @typedef {{refusal: Refusal | null, errors: Cells, sections: Section[], labels: Cells, vectorErrors: Cells[],
 *   pairs: {source: string, target: string, residuals: string[], leftOut: string}[], axes: string[], proposed: string[],
 *   reuse: Partial<Transformation> | null, stale: Finding[], cause: CauseView | null, figures: string[][],
 *   outdated: CauseView | null, count: number}} TransformationView
 * @typedef {{refusal?: Refusal, encoding: string | null, sheets: string[], sheet: string | null,
 *   delimiter: string | null, columns: {header: string, field: string, cells: string[]}[],
 *   fields: Record<string, string[]>, format?: string, summary?: string, kind?: Kind | null, heights?: string,
 *   existing?: number, setups?: number, unit?: AngleUnit | null, tally?: {summary: string, table: Table} | null, findings?: Finding[], tables?: Table[], drawing?: Drawing | null}} Preview
 * @typedef {{key: string, name: string, status: string, heightStatus: string | null, placed: string, sights: number,
 *   tone: string, words: string, sigma: string}} SetUpView
 * @typedef {{status: string, tone: string, verdict: string, headline: string, totals: string, findings: Finding[],
 *   cause: CauseView | null,
 *   points: number, stations: SetUpView[], notices: string[],
 *   trouble: Trouble | null, remedies: Trouble[], guesses: Trouble[], settled?: boolean, sigma0?: string,
 *   traverses: {name: string, words: string, closes: boolean}[], sections: Section[],
 *   drawing: Drawing | null}} SurveyView
 * @typedef {{action: string, fix: Fix, asksUser: boolean}} Repair
 * @typedef {{finding: Finding, key: string | null, name: string, repair: Repair | null, index?: number | null}} Trouble its
 *   `index` is among a survey's findings
 * @typedef {{name: string, hash: string, kind: "grid" | "geoid"}} GridFile
 * @typedef {{east: string, north: string, north_first: boolean}} Style
 *
 * @typedef {object} Replies each method's answer
 * @property {StationView} station
 * @property {{conclusion: string, facts: string[][], findings: Finding[], points: string[], changes: string[],
 *   guesses: Trouble[], sections: Section[]}} details
 * @property {boolean} is_survey
 * @property {Diagnosis} diagnose
 * @property {{control: {name: string, hint: string}[], number: string, advice: string}} targets
 * @property {{target: string, aim: {hz: string, distance: string, height: string} | null, shot: ShotView | null,
 *   storedAs?: string, cells: RowView, cause: CauseView | null, source: string}} stake_out
 * @property {StakeList} stake_list
 * @property {{state: Conversation, send: string, wait: "reply" | "measurement" | "nothing" | null, arrivals: Arrival[],
 *   trouble: string}} converse
 * @property {{arrivals: Arrival[], trouble: string}} pasted
 * @property {{cells?: Row, otherHi?: boolean, stored?: string, remark?: StoredText, doubt?: Doubt | null,
 *   told?: string}} received
 * @property {{protocol: string, target: string, count: number, figures: string[][], doubt: string,
 *   fix: Fix | null} | null} units
 * @property {{reply: string, held: number | null}} practise
 * @property {Table} survey_points
 * @property {Section | null} transformed_points
 * @property {SurveyView} survey
 * @property {boolean} settle
 * @property {string | null} adjust
 * @property {SurveyView} network
 * @property {Section[]} network_tests
 * @property {{action: string, fix: Fix | null, findings: Finding[], drawing: Drawing | null}} identify
 * @property {Shading} shade
 * @property {Station[]} split
 * @property {Fix} join
 * @property {Fix} accept_unfixed
 * @property {{errors: Cells, style: Style, defaults: Cells}} settings
 * @property {Marks[]} control
 * @property {{errors: Record<number, Cells>, understood: Record<number, Cells>, findings: Finding[], drawing: Drawing,
 *   cause: CauseView | null, axes: string}} points
 * @property {{name: string, message: string}} system
 * @property {{name: string, message: string, found: {code: string, name: string, region: string}[],
 *   more: boolean}} systems
 * @property {{title: string, fields: Partial<Transformation>}[]} shifts
 * @property {GridFile} grid_file
 * @property {TransformationView} transformation
 * @property {{kind: Kind, crs: string, rows: Row[]}} saved_list
 * @property {null} prepare
 * @property {Preview} preview
 * @property {{kind: Kind, keys: Cells, lists: PointList[], rows: Row[], replaced: Record<number, Row>,
 *   stations: (Omit<Station, "id"> & {id?: string})[], instead_of: string | null, notices: StoredText[],
 *   vectors: Row[]}} imported
 * @property {{backup: boolean, jobs: Job[]}} open_jobs
 * @property {Job} migrated
 * @property {string} report
 * @property {{bytes: Uint8Array<ArrayBuffer>, count: number, leftOut: number, doubtful: boolean, findings: Finding[]}} export
 * @property {object} compute
 */

export {};
