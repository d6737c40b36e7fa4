//! Gains and quantities that are given directly.

use std::f64::consts::{FRAC_PI_2, PI};

use aircomp_channels::{
    Channels, Complex64, GainError, GainFault, Unit, parse_gains, parse_quantity,
};

#[test]
fn every_unit_names_the_same_channel() {
    let expected = Channels::from_amplitudes([0.1, 1.0]);
    assert_eq!(Channels::from_power_gains([0.01, 1.0]), expected);
    assert_eq!(Channels::from_db([-20.0, 0.0]), expected);
    assert_eq!(Channels::from_loss_db([20.0, 0.0]), expected);
    assert_eq!(expected.unwrap().phases(), None);
}

#[test]
fn the_phase_undoes_the_channel() {
    let h = [Complex64::new(0.0, 2.0), Complex64::new(-3.0, 0.0), Complex64::new(-0.0, 0.0)];
    let channels = Channels::from_complex(h).unwrap();
    assert_eq!(channels.amplitudes(), [2.0, 3.0, 0.0]);
    assert_eq!(channels.phases().unwrap(), [-FRAC_PI_2, PI, 0.0]);
}

#[test]
fn a_number_that_is_no_gain_is_refused_with_its_position() {
    let at = |index, fault| Err(GainError::Value { index, fault });
    assert_eq!(Channels::from_power_gains([1.0, -1.0]), at(1, GainFault::NegativePower));
    assert_eq!(Channels::from_amplitudes([f64::NAN]), at(0, GainFault::NotFinite));
    assert_eq!(Channels::from_db([-9999.0]), at(0, GainFault::OutOfRange));
    assert_eq!(Channels::from_amplitudes([]), Err(GainError::Empty));
}

#[test]
fn units_parse_in_any_case() {
    assert_eq!("Loss-dB".parse(), Ok(Unit::LossDb));
    assert!("dbm".parse::<Unit>().unwrap_err().to_string().contains("loss-db"));
}

#[test]
fn quantities_come_out_linear_and_in_watts() {
    for (text, value, decibels) in [
        ("-80dBm", 1e-11, true),
        ("20 dB", 100.0, true),
        ("-10dBW", 0.1, true),
        ("10mW", 0.01, false),
        ("2kW", 2e3, false),
        ("3W", 3.0, false),
        ("5uW", 5e-6, false),
        ("5µW", 5e-6, false),
        ("1nW", 1e-9, false),
        ("1pW", 1e-12, false),
        ("-1e-3", -1e-3, false),
    ] {
        let quantity = parse_quantity(text).unwrap().unwrap();
        assert_eq!((quantity.value(), quantity.was_in_decibels()), (value, decibels), "{text}");
    }
}

#[test]
fn other_text_is_left_to_the_caller_and_a_non_finite_value_is_refused() {
    for text in ["10*K", "W", "2*W", "1,2", ""] {
        assert_eq!(parse_quantity(text), Ok(None), "{text}");
    }
    for text in ["nan", "inf", "1e999", "9999dB", "-9999dBm", "1MW"] {
        assert!(parse_quantity(text).is_err(), "{text}");
    }
}

#[test]
fn a_list_of_gains_mixes_amplitudes_and_decibels() {
    let channels = parse_gains("0.3, 3-4i,-60dB").unwrap();
    assert_eq!(channels.amplitudes(), [0.3, 5.0, 1e-3]);
    assert_eq!(channels.phases().unwrap(), [0.0, 4f64.atan2(3.0), 0.0]);
    for text in ["0.3,,1", "0.3,abc", "0.3,nan", "0.3,-60dBm"] {
        assert!(parse_gains(text).unwrap_err().to_string().contains("gain 2"), "{text}");
    }
}
