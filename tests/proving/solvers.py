"""What two solvers answer to the SMT-LIB text of a report."""

import z3


def answer(report):
    solver = z3.Solver(ctx=z3.Context())
    solver.from_string(report.to_smtlib())
    return str(solver.check())


def second_opinion(report):
    """cvc5's answer. It gives up after a fixed amount of work, so the clock plays no part."""
    import cvc5

    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("rlimit", "300000")
    solver.setOption("strict-parsing", "true")
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, report.to_smtlib(), "report")
    printed = ""
    while not (command := parser.nextCommand()).isNull():
        printed += command.invoke(solver, parser.getSymbolManager())
    return printed.split()[0]
