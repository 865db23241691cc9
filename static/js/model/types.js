// The shapes that the server sends and the device stores. docs/formats.md explains them.

/**
 * @typedef {"client" | "viewer" | "staff" | "admin" | "owner"} Role
 * @typedef {{id: string, name: string, color?: string}} Choice
 * @typedef {{id: string, filename: string, size: number, type: string}} Attachment
 *
 * A stored cell. Numbers are decimal strings, selects are choice ids, and an empty cell is absent.
 * @typedef {string | true | string[] | Attachment[]} Cell
 */

/**
 * @typedef {object} Field
 * @property {string} id
 * @property {string} name
 * @property {string} type Airtable's name for it, such as "singleLineText"
 * @property {string} description
 * @property {Record<string, any>} options
 * @property {number} order
 * @property {boolean} readOnly only admins may write it
 * @property {boolean} clientVisible
 * @property {boolean} deleted kept so that history and formulas can still name it
 */

/**
 * @typedef {object} Table The body of a feed item of kind "table".
 * @property {string} id
 * @property {string} name
 * @property {string} description
 * @property {string} primaryFieldId
 * @property {number} order
 * @property {boolean} clientVisible
 * @property {Field[]} fields in order, deleted ones included
 */

/**
 * @typedef {object} Row A record. Never changed in place: a change makes a new object.
 * @property {string} id
 * @property {number} number its place in the order of creation, from 1; 0 until the server has it
 * @property {number} version rises with each change; 0 until the server has it
 * @property {number} createdAt milliseconds since 1970
 * @property {string} createdBy
 * @property {number} modifiedAt
 * @property {string} modifiedBy
 * @property {boolean} deleted in the trash
 * @property {Record<string, Cell>} cells by field id; may be a getter, which a spread skips
 * @property {Record<string, number>} [changedAt] when each cell last changed after the creation
 */

/**
 * @typedef {"INS" | "ALT" | "NUL" | "ADD" | "REM" | "DEL" | "RES"} Op
 *
 * @typedef {object} Edit What a screen asks for.
 * @property {string} tableId
 * @property {string} recordId
 * @property {Op} op
 * @property {Record<string, Cell | null>} [fields] null clears a cell
 * @property {number} [baseVersion] the version that the writer saw; by default, the one on screen
 *
 * @typedef {Edit & {id: string, timestamp: number}} Mutation
 */

/**
 * @typedef {{kind: string, key: string, body: any}} Item Anything synced that is not a record.
 *   A null body removes it.
 * @typedef {{id: string, name: string, role: Role | null, former: boolean}} Member Kind "member".
 * @typedef {{id: string, name: string, username: string, role: Role}} User
 */

/**
 * @typedef {object} Firm
 * @property {string} id
 * @property {string} name
 * @property {string} timeZone
 * @property {number} offlineAccessMaxDays
 * @property {number} idleLockMinutes
 * @property {"all" | "own"} staffEditScope
 * @property {boolean} demo its people and cases are invented
 */

export {};
