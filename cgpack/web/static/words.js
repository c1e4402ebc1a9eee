// The planner's words for the keys of a job, and when each of them applies.

// Each must be a header of that key in vocabulary.toml, since people copy them into their spreadsheets.
const COLUMNS = {
  inner_diameter: "Bore", per_stack: "Pieces in a stack", per_day: "Stacks in a day", due: "Due date",
  saggars: "Saggars on hand", saggar_days: "Days until a saggar is free", weight_per_metre: "Weight per metre (kg/m)",
  stack_step: "Each further piece adds", after: "Fired after", wait_days: "Days between firings", rush: "Rush order",
  ready: "Ready from", rotate: "May be turned", mirror: "May be turned over", max_load: "Bears at most",
  upright: "Sides that may be up", file: "Drawing", part: "Part in the drawing", file_units: "Unit of the drawing",
  frame: "Frame in the drawing", views: "Views in the drawing", islands: "Islands in the drawing", text: "Text in the drawing",
  ignore: "Not read", times: "Multiplies the quantity", per_package: "Pieces in a package", tip: "May be tipped",
  size: "Size, as 720 x 560", total_weight: "Weight of the row", enabled: "Row is wanted", disabled: "Row is not wanted",
};

export const columnWords = (key) => COLUMNS[key] ?? key.charAt(0).toUpperCase() + key.slice(1).replaceAll("_", " ");

const UNITS = ["mm", "cm", "m", "in", "ft"].map((unit) => [unit, unit]);

const isFlat = (job) => !job.kind || job.axes === 2;
const isSolid = (job) => job.axes === 3;
const isSheetWork = (job) => job.axes === 2 && job.mayQuote && !job.hasCoil;

// A field is a number unless it has a type or choices. `when` gets what is known of the job, and the stock at hand.
export const jobFields = (kinds) => [
  { key: "title", words: "Title", type: "text" },
  { key: "units", words: "Sizes are in", choices: UNITS },
  { key: "kind", words: "The parts are", choices: [["", "Automatic"], ...kinds], when: (job) => job.isTable || !job.kind },
  {
    key: "handling", words: "Loaded or cut", when: (job) => isFlat(job) && !job.hasCoil && !job.hasCuts,
    choices: [["", "Automatic"], ["loaded", "Loaded on the stock"], ["cut", "Cut from the stock"]],
  },
];

export const STOCK = [
  { key: "name", words: "Name", type: "text" },
  { key: "length", words: "Length", unit: true, when: (job, stock) => stock.form === "flat" },
  { key: "width", words: "Width", unit: true, when: (job, stock) => !["round", "outline"].includes(stock.form) },
  { key: "weight", words: "Coil weight", when: (job) => job.isSlitting, hint: "or its run" },
  { key: "run", words: "Run", when: (job) => job.isSlitting, unit: "run" },
  { key: "outline", words: "Outline", unit: true, type: "points", hint: "as 0 0; 900 0; 0 600", when: (job, stock) => stock.form === "outline" && !stock.file },
  { key: "holes", words: "Holes", unit: true, type: "rings", hint: "likewise, parted by |", when: (job, stock) => stock.form === "outline" && !stock.file },
  { key: "diameter", words: "Diameter", unit: true, when: (job, stock) => stock.form === "round" },
  { key: "height", words: "Height", unit: true, when: isSolid },
  { key: "cost", words: "Cost of one", hint: "1", when: (job, stock) => stock.form !== "coil" },
  { key: "cost", words: "Cost per length (per area, if slit)", hint: "1", when: (job, stock) => stock.form === "coil", only: true },
  { key: "available", words: "On hand", hint: "no limit", when: (job, stock) => stock.form !== "coil" },
];

export const MORE_STOCK = [
  { key: "height", words: "Height, to load in layers", unit: true, when: (job, stock) => isFlat(job) && stock.form !== "coil", only: true },
  { key: "max_layers", words: "Most layers", when: (job, stock) => stock.height },
  { key: "per_day", words: "Daily loads", hint: "no limit of its own", when: (job) => job.hasCalendar },
  { key: "max_weight", words: "Carries at most", hint: "no limit", when: (job, stock) => stock.form !== "coil" },
  { key: "tare", words: "Weighs empty", when: (job, stock) => stock.height },
  { key: "material", words: "Material", type: "text", hint: "any" },
  { key: "thickness", words: "Thickness", unit: true, hint: "any", when: (job) => !isSolid(job) },
  { key: "density", words: "Density (g/cm³)", when: (job, stock) => (isFlat(job) || job.isSlitting) && !stock.height },
  { key: "cost_per_kg", words: "Cost per kg", hint: "or the cost of one", when: (job, stock) => (isFlat(job) || job.isSlitting) && !stock.height },
  { key: "cut_speed", words: "Cutting speed", unit: "speed", when: (job) => job.mayQuote && (job.axes === 2 || job.isSlitting) },
  { key: "pierce_seconds", words: "Seconds for a pierce", when: (job) => job.mayQuote, hint: "or a stroke, or a knife" },
];

export const POSTS = [
  { key: "count", words: "Posts on a shelf", hint: "none" },
  { key: "diameter", words: "Diameter of a post", unit: true },
];

export const ZONE = ["x", "y", "length", "width", "diameter"].map((key) => ({ key, words: columnWords(key), unit: true }));

export const RULES = [
  { key: "gap", words: "Between parts", unit: true, hint: "0" },
  { key: "margin", words: "From the edge", unit: true, hint: "0" },
  { key: "zone_gap", words: "From areas kept clear", unit: true, hint: "0", when: (job) => job.hasZones },
  {
    key: "cuts", words: "Cut by", when: (job) => job.kind && !job.hasCoil,
    choices: [["", "Laser: any layout"], ["guillotine", "Shear or saw"], ["three-stage", "Saw, turned twice"], ["two-stage", "Saw, turned once"]],
  },
  { key: "max_cut", words: "Longest cut", unit: true, hint: "no limit", when: (job) => job.rules.cuts },
  {
    key: "layout", words: "Parts lie", when: (job) => job.kind && !job.hasCoil,
    choices: [["", "Anywhere"], ["rows", "In rows"], ["squares", "In square frames"]],
  },
  {
    key: "nesting", words: "Parts inside holes", when: (job) => job.hasHoles && !job.hasCoil,
    choices: [["", "No"], ["single", "One in each"], ["multiple", "Several"]],
  },
  { key: "nest_clearance", words: "From a hole's wall", unit: true, when: (job) => job.rules.nesting },
  { key: "common_lines", words: "Common lines", choices: [["", "No"], [true, "Cut them once"]], when: (job) => isSheetWork(job) && !job.hasCuts },
  { key: "min_remnant", words: "Smallest remnant", unit: true, type: "sides", hint: "as 300 x 200", when: isSheetWork },
  { key: "knives", words: "Knives", hint: "no limit", when: (job) => job.isSlitting },
  { key: "lanes", words: "Parts in a stroke, at most", hint: "no limit", when: (job) => job.hasCoil },
  { key: "spacer", words: "Shelf thickness", unit: true, hint: "0", when: (job) => job.hasLayers },
  { key: "headroom", words: "Air above the ware", unit: true, hint: "0", when: (job) => job.hasLayers },
  { key: "spacer_weight", words: "Shelf weight", hint: "0", when: (job) => job.hasLayers },
  { key: "post_heights", words: "Posts on hand", unit: true, type: "numbers", hint: "as 80; 120", when: (job) => job.hasLayers },
  { key: "layer_heights", words: "Heights in a layer", choices: [["", "Mixed"], ["equal", "All equal"]], when: (job) => job.hasLayers },
  { key: "recipe_span", words: "Recipes may differ by", hint: "0", when: (job) => job.columns.includes("recipe") },
  { key: "support", words: "Share of a base borne", hint: "1", when: isSolid },
  { key: "items_per_pattern", words: "Different parts together", hint: "no limit" },
  { key: "max_patterns", words: "Layouts in all, at most", hint: "no limit" },
  { key: "least", words: "Save", choices: [["", "Cost"], ["material", "Material"]], when: (job) => job.stocks > 1 || job.hasCoil },
];

export const RATES = [
  { key: "per_hour", words: "The machine's hour" },
  { key: "scrap_credit", words: "Share of its cost that scrap earns", type: "share", hint: "0" },
  { key: "markup", words: "Markup", type: "share", hint: "0.2 adds a fifth" },
];

const hasShapes = (job) => job.isDrawn || job.columns.includes("file");

export const EVERY_ITEM = [
  { key: "material", words: "Parts with no material are of", type: "text", hint: "any", when: (job) => job.columns.includes("file") },
  { key: "thickness", words: "Parts with no thickness have", unit: true, hint: "any", when: (job) => job.columns.includes("file") },
  { key: "angles", words: "Angles allowed", type: "numbers", hint: "any, or 0; 180", when: hasShapes },
  { key: "mirror", words: "May be turned over", choices: [["", "No"], [true, "Yes"]], when: hasShapes },
  { key: "file_units", words: "Drawings are in", choices: [["", "Their own unit"], ...UNITS, ["pt", "points"]], when: (job) => job.columns.includes("file") },
];

export const SCHEDULE = [
  { key: "start", words: "First day", type: "date" },
  { key: "per_day", words: "Loads in a day" },
  { key: "weekdays_off", words: "Off every week", type: "words", hint: "as sat, sun" },
  { key: "days_off", words: "Other days off", type: "words", hint: "as 2027-01-06" },
];

export const specialDay = (stocks) => [
  { key: "date", words: "Special day", type: "date" },
  { key: "per_day", words: "Loads on that day" },
  { key: "stock", words: "In", choices: [["", "All kilns together"], ...stocks.map((name) => [name, name])], when: () => stocks.length > 1 },
];

export const TEMPLATES = [[".template.pdf", "Full-size template (PDF)"], [".template.dxf", "Full-size template (DXF)"]];

export const DOWNLOADS = [
  [".pdf", "Sheets to print (PDF)"], [".xlsx", "Workbook"], [".dxf", "DXF"], [".labels.pdf", "Labels"], [".html", "Report"],
  [".csv", "CSV"], [".svg", "SVG"], [".png", "PNG"], [".stock.csv", "Stock that is left"], [".json", "Plan, to open again"],
  [".job.json", "Job, for the command line"],
];
