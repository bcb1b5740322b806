// What Python and the workbench's screen send each other. messages.py declares the same, and a test compares the two.
// Wherever there is an entry for each variable, the response comes first, and then the predictors.

/**
 * @typedef {object} Bins A histogram.
 * @property {number[]} edges
 * @property {number[]} weights One fewer than the edges. In a request, none means equal weights.
 */

/**
 * @typedef {object} Coefficients
 * @property {number[]} slopes α₁, β₁, α₂, β₂, …
 * @property {number} gamma
 */

/**
 * @typedef {object} Guess The sliders. It is sent apart from the scene, so that a move costs one small message.
 * @property {number[]} slopes
 * @property {number} gamma
 * @property {boolean} autoGamma Whether γ stays at its best.
 * @property {boolean} carryGamma Whether a slope's slider moves γ too, so that the mean prediction holds still.
 * @property {boolean} movedSinceFit If not, the lower row describes the best fit.
 */

/**
 * @typedef {object} Sums All that SE needs of some units. Each matrix has the variables' inner products in one part.
 * @property {number} count Of the units.
 * @property {number[]} means Each variable's overall mean.
 * @property {number[][]} centre
 * @property {number[][]} width
 * @property {number[][]} lean
 */

/**
 * @typedef {object} Ranges The ends of the sliders' tracks.
 * @property {number[]} tops Each predictor's α and β run from 0 to this.
 * @property {number} low Of γ.
 * @property {number} high Of γ.
 * @property {number} reach While γ follows α and β, it runs this far on each side of its best value.
 */

/**
 * @typedef {object} Unit
 * @property {string} name
 * @property {(Bins|null)[]} cells One for each variable; null if it is missing.
 */

/**
 * @typedef {object} Condition One coefficient's row of the KKT table.
 * @property {number} value
 * @property {number} gradient Of SE; exactly 0 if it is within rounding of 0.
 * @property {boolean} active Whether the coefficient is at its bound.
 * @property {boolean} satisfied
 */

/**
 * @typedef {object} Fit
 * @property {number[]} slopes
 * @property {number} gamma
 * @property {number} se
 * @property {boolean} stale Whether the data have been edited since.
 * @property {Condition[]} conditions One for each slope, and then γ's.
 * @property {string[]} findings Sentences that are always in sight.
 * @property {string[]} verdict Sentences under "Is it more than chance?"
 * @property {string[]} howSolved Sentences under "How it was solved".
 */

/**
 * @typedef {object} Exercise
 * @property {string} student
 * @property {string} task
 * @property {number|null} best The least SE reached before Fit, while the data are as they were set.
 */

/**
 * @typedef {object} FixedScene The keys of the scene that no move, no fit and no edit of a histogram's bins can change.
 * @property {number} problem It changes with the data set or the choice of variables.
 * @property {string[]} variables All of the table's, in use or not.
 * @property {string} response
 * @property {string[]} predictors
 * @property {string[]} names Of the coefficients, γ last.
 * @property {string} notes The table's own.
 * @property {string} leftOut A sentence on units with a missing cell, or "".
 * @property {number} unitCount
 * @property {boolean} locked Whether the data cannot be edited.
 * @property {boolean} [variablesAreFixed] True in the single-file page.
 */

/**
 * @typedef {object} Scene All that the screen draws, but for the guess and the dots. It has a FixedScene's keys too.
 * @property {Sums} sums Of the units that have every variable.
 * @property {number} baseline The SE with no predictor.
 * @property {Ranges} ranges
 * @property {Unit} unit The one on view.
 * @property {number} predictor The place in `predictors` of the one on view.
 * @property {string[]} nearby The names in the menu of units.
 * @property {Coefficients} start Where "Reset sliders" goes.
 * @property {Coefficients|null} optimum Whether or not Fit was pressed; null if the solver failed.
 * @property {Fit|null} fit The last one that was asked for.
 * @property {boolean} autoFit Whether each edit is followed by a fit.
 * @property {Exercise|null} exercise
 * @property {number|null} goal The SE that the guess must reach before an exercise offers Fit and Hint.
 * @property {boolean} [canUndo]
 * @property {boolean} [canRedo]
 * @property {Sums|null} [otherSums] From a kernel: without the unit on view; null if that has a missing cell.
 * @property {string[]} [dataSets] From a kernel: those on offer.
 * @property {string} [dataSet] From a kernel: the one that is open.
 */

/**
 * @typedef {object} Listing A page of "All units". It is sent only once the screen has asked for it.
 * @property {number} problem As in the scene.
 * @property {number} page From 0.
 * @property {number} first The place of its first unit in the whole list.
 * @property {number} count Of all the units.
 * @property {Unit[]} units
 */

/**
 * @typedef {object} Curve A function of t that is straight between its levels, and may jump at one.
 * @property {number[]} levels From 0 to 1.
 * @property {number[]} start Each piece's first value.
 * @property {number[]} end Each piece's last value.
 */

/**
 * @typedef {object} Band The best fit's prediction band. It is sent only while the screen wants it.
 * @property {number} level Such as 0.9.
 * @property {(number|null)[]} limits The response's lowest and highest values, to which the band is clipped.
 * @property {Curve|null} halfWidth Null during a drag, or with no fresh fit.
 */

/**
 * @typedef {"move"|"reset sliders"|"fit"|"move to fit"|"refit"|"band"
 *   |"edit"|"add unit"|"remove unit"|"undo"|"redo"|"reset data"
 *   |"open"|"respond with"|"predict from"
 *   |"show unit"|"show predictor"|"step"|"find unit"|"list units"
 *   |"sign"|"hand back"|"nothing"} Action "nothing" only finds out whether the kernel is busy.
 */

/**
 * @typedef {object} Request What the user did. Each key in brackets is for the actions that it names.
 * @property {Action} do
 * @property {boolean} [held] For any action: true if this is a step of a drag that has not ended.
 * @property {string} sender The page, since several may share a kernel.
 * @property {number} serial The kernel acknowledges the request by this number, in the trait `heard`.
 * @property {number} [problem] "move": the scene's. If it has changed since, the move is refused.
 * @property {Guess} [guess] "move".
 * @property {string} [unit] "edit", "remove unit"; "add unit": the one to copy.
 * @property {string} [variable] "edit".
 * @property {Bins|null} [before] "edit": what the user saw. If it has changed since, the edit is refused.
 * @property {Bins|null} [histogram] "edit": null makes the cell missing.
 * @property {number|null} [gesture] "edit": edits in a row with one gesture are one step to undo.
 * @property {string} [name] "open", "respond with", "predict from", "show unit", "show predictor", "add unit".
 * @property {boolean} [on] "refit", "band", "predict from".
 * @property {number} [by] "step": how many units to go on by.
 * @property {string} [text] "find unit": part of its name.
 * @property {number} [page] "list units".
 * @property {string} [student] "sign", "hand back".
 */

export {};
