//! An and-inverter graph, in the ASCII AIGER format that yosys writes.

/// Twice a variable's number, plus one if inverted. Variable 0 is false.
pub type Literal = usize;

#[derive(Debug, Default)]
pub struct Aig {
    pub variables: usize,
    /// Each with its name, such as `data_i[3]`.
    pub inputs: Vec<(Literal, String)>,
    pub outputs: Vec<(Literal, String)>,
    /// A flip-flop's output and its input.
    pub flip_flops: Vec<[Literal; 2]>,
    /// A gate's output and its inputs. Each comes after the gates that it reads.
    pub ands: Vec<[Literal; 3]>,
}

impl Aig {
    pub fn parse(text: &str) -> Option<Self> {
        let mut lines = text.lines();
        let [last, inputs, flip_flops, outputs, ands] =
            numbers(lines.next()?.strip_prefix("aag")?)?;
        let mut aig = Self { variables: last + 1, ..Self::default() };
        let unnamed = |line| numbers(line).map(|[literal]| (literal, String::new()));
        aig.inputs = lines.by_ref().take(inputs).map(unnamed).collect::<Option<_>>()?;
        aig.flip_flops = lines.by_ref().take(flip_flops).map(numbers).collect::<Option<_>>()?;
        aig.outputs = lines.by_ref().take(outputs).map(unnamed).collect::<Option<_>>()?;
        aig.ands = lines.by_ref().take(ands).map(numbers).collect::<Option<_>>()?;

        for (symbol, name) in
            lines.take_while(|&line| line != "c").filter_map(|l| l.split_once(' '))
        {
            let ports = match symbol.split_at_checked(1)? {
                ("i", index) => aig.inputs.get_mut(index.parse::<usize>().ok()?),
                ("o", index) => aig.outputs.get_mut(index.parse::<usize>().ok()?),
                _ => continue,
            };
            ports?.1 = name.into();
        }
        Some(aig)
    }
}

/// The first `N` numbers of a line.
fn numbers<const N: usize>(line: &str) -> Option<[usize; N]> {
    let numbers = line.split_whitespace().take(N).map(|number| number.parse().ok());
    numbers.collect::<Option<Vec<_>>>()?.try_into().ok()
}
