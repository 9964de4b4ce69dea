//! The ports of `quadprobe_core`.

use quadprobe_hdl::Beat;
use quadprobe_tools::verilator::{Port, Simulator};
use quadprobe_tools::{Error, Result};

macro_rules! pins {
    ($($prefix:literal { $($name:ident: $width:pat,)* })*) => {
        /// The register bus's ports are named without their `s_axil_`.
        #[derive(Clone, Copy)]
        pub struct Pins {
            $($(pub $name: Port,)*)*
        }

        impl Pins {
            pub fn of(simulator: &Simulator) -> Result<Self> {
                Ok(Self {
                    $($($name: {
                        let name = concat!($prefix, stringify!($name));
                        let port = simulator.port(name)?;
                        if !matches!(port.width(), $width) {
                            let (found, due) = (port.width(), stringify!($width));
                            return Err(Error::check(format_args!("port {name} has {found} bits, not {due}")));
                        }
                        port
                    },)*)*
                })
            }
        }
    };
}

pins! {
    "" {
        rst: 1, irq: 1, permit: 1..=64,
        s_axis_tdata: 32, s_axis_tvalid: 1, s_axis_tready: 1, s_axis_tlast: 1, s_axis_tid: 6,
        m_axis_tdata: 320, m_axis_tvalid: 1, m_axis_tready: 1, m_axis_tlast: 1, m_axis_tid: 6,
    }
    "s_axil_" {
        awaddr: 12, awvalid: 1, awready: 1,
        wdata: 32, wstrb: 4, wvalid: 1, wready: 1,
        bresp: 2, bvalid: 1, bready: 1,
        araddr: 12, arvalid: 1, arready: 1,
        rdata: 32, rresp: 2, rvalid: 1, rready: 1,
    }
}

impl Pins {
    pub fn sample_inputs(&self) -> [Port; 4] {
        [
            self.s_axis_tvalid,
            self.s_axis_tdata,
            self.s_axis_tlast,
            self.s_axis_tid,
        ]
    }

    /// The values of [`sample_inputs`](Self::sample_inputs) that offer `beat`.
    pub fn sample_row(beat: Beat) -> [u64; 4] {
        [
            1,
            beat.sample.to_word().into(),
            beat.last.into(),
            beat.channel as u64,
        ]
    }
}
