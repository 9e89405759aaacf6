//! Nothing limits the number of ports, components or couplings.

use devs_runtime::prelude::*;

use super::{Node, finished, sending};

#[test]
fn a_model_may_have_more_ports_and_components_than_a_word_has_bits() {
    macro_rules! wide {
        ($($name:ident)*) => {
            #[atomic(inputs($($name: u32),*))]
            struct Panel(Vec<u32>);

            impl Atomic for Panel {
                fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
                    $(self.0.extend(x.$name);)*
                }
            }

            #[coupled(couplings($($name.out -> panel.$name, last.out -> $name.input,)*))]
            struct Wide {
                $($name: Node,)*
                last: Node,
                panel: Panel,
            }

            fn wide() -> Wide {
                let mut numbers = 0..;
                Wide { $($name: sending(numbers.next()),)* last: sending([7]), panel: Panel(vec![]) }
            }
        };
    }
    wide! {
        n0 n1 n2 n3 n4 n5 n6 n7 n8 n9 n10 n11 n12 n13 n14 n15 n16 n17 n18 n19 n20 n21 n22 n23 n24
        n25 n26 n27 n28 n29 n30 n31 n32 n33 n34 n35 n36 n37 n38 n39 n40 n41 n42 n43 n44 n45 n46
        n47 n48 n49 n50 n51 n52 n53 n54 n55 n56 n57 n58 n59 n60 n61 n62 n63 n64 n65 n66 n67 n68
        n69
    }
    for wide in finished(wide) {
        assert_eq!(wide.panel.0, Vec::from_iter(0..70));
        assert_eq!((wide.n0.got, wide.n69.got), (vec![7], vec![7]));
    }
}
