/* Offers the stand-in of usrp.h to SoapySDR, whose modules must be C++, with a B200's settings. */
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>
#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

#include "tests/standin/usrp.h"

namespace
{

using names = std::vector<std::string>;
using SoapySDR::Kwargs;
using SoapySDR::Stream;

struct side {
    const char *name;
    double most_gain, gain_step;
    names antennas;
    std::string antenna;
    double gain; /* as some other program left it */
    double frequency = 0;
    bool active = false;
};

class standin : public SoapySDR::Device
{
  public:
    explicit standin(const Kwargs &arguments)
        : radio(usrp_create(SoapySDR::KwargsToString(arguments).c_str()))
    {
        if (!radio)
            throw std::runtime_error("no air server has that node free");
    }
    standin(const standin &) = delete;
    standin &operator=(const standin &) = delete;
    ~standin() override
    {
        usrp_log(radio, "%s", usrp_is_keyed(radio) ? "fault: left keyed" : "released");
        usrp_destroy(radio);
    }

    std::string getDriverKey() const override
    {
        return "standin";
    }
    std::string getHardwareKey() const override
    {
        return "B200 stand-in";
    }
    size_t getNumChannels(int way) const override
    {
        return way == SOAPY_SDR_RX || has("transmit");
    }
    bool getFullDuplex(int, size_t) const override
    {
        return has("duplex");
    }

    void setSampleRate(int, size_t, double asked) override
    {
        rate = usrp_set_rate(radio, asked);
    }
    double getSampleRate(int, size_t) const override
    {
        return rate;
    }
    void setFrequency(int way, size_t, double asked, const Kwargs &) override
    {
        sides.at(way).frequency = std::clamp(asked, 70e6, 6e9);
    }
    double getFrequency(int way, size_t) const override
    {
        return sides.at(way).frequency;
    }

    names listGains(int, size_t) const override
    {
        return {"PGA"};
    }
    SoapySDR::Range getGainRange(int way, size_t, const std::string &) const override
    {
        return {0, sides.at(way).most_gain};
    }
    void setGain(int way, size_t, const std::string &, double asked) override
    {
        side &one = sides.at(way);
        one.gain = std::clamp(std::round(asked / one.gain_step) * one.gain_step, 0., one.most_gain);
    }
    double getGain(int way, size_t, const std::string &) const override
    {
        return sides.at(way).gain;
    }

    names listAntennas(int way, size_t) const override
    {
        return sides.at(way).antennas;
    }
    void setAntenna(int way, size_t, const std::string &name) override
    {
        sides.at(way).antenna = name;
    }
    std::string getAntenna(int way, size_t) const override
    {
        return sides.at(way).antenna;
    }

    names listClockSources() const override
    {
        return {"internal", "external", "gpsdo"};
    }
    void setClockSource(const std::string &name) override
    {
        clock_source = fitted(name);
    }
    std::string getClockSource() const override
    {
        return clock_source;
    }
    names listTimeSources() const override
    {
        return {"none", "internal", "external", "gpsdo"};
    }
    void setTimeSource(const std::string &name) override
    {
        time_source = fitted(name);
    }
    std::string getTimeSource() const override
    {
        return time_source;
    }
    std::string readSensor(const std::string &) const override
    {
        return has("locked") ? "true" : "false";
    }
    bool hasHardwareTime(const std::string &) const override
    {
        return has("clock");
    }
    long long getHardwareTime(const std::string &what) const override
    {
        if (what != "PPS")
            return usrp_time_ns(radio);
        return time_source == "external" ? usrp_last_pulse_ns(radio) : 0;
    }

    Stream *setupStream(int way, const std::string &, const std::vector<size_t> &,
                        const Kwargs &arguments) override
    {
        auto policy = arguments.find("underflow_policy");
        if (policy != arguments.end() && policy->second == "next_burst")
            usrp_drop_whole_late_bursts(radio);
        usrp_log(radio, "set up %s", sides.at(way).name);
        return reinterpret_cast<Stream *>(&sides.at(way));
    }
    void closeStream(Stream *stream) override
    {
        if (side_of(stream).active)
            usrp_log(radio, "fault: closed %s while active", side_of(stream).name);
    }
    size_t getStreamMTU(Stream *) const override
    {
        return USRP_MTU;
    }
    int activateStream(Stream *stream, int, long long, size_t) override
    {
        return turn(stream, true);
    }
    int deactivateStream(Stream *stream, int, long long) override
    {
        return turn(stream, false);
    }

    int readStream(Stream *, void *const *buffers, size_t count, int &flags, long long &time_ns,
                   long timeout_us) override
    {
        return usrp_read(plugged(), buffers[0], count, &flags, &time_ns, timeout_us);
    }
    int writeStream(Stream *, const void *const *buffers, size_t count, int &flags,
                    long long time_ns, long) override
    {
        return usrp_write(plugged(), buffers[0], count, &flags, time_ns);
    }
    int readStreamStatus(Stream *, size_t &, int &flags, long long &, long) override
    {
        return usrp_status(plugged(), &flags);
    }

  private:
    static side &side_of(Stream *stream)
    {
        return *reinterpret_cast<side *>(stream);
    }
    static std::string fitted(const std::string &source)
    {
        if (source == "gpsdo")
            throw std::runtime_error("no GPSDO is fitted");
        return source;
    }
    bool has(const char *key) const
    {
        return usrp_option(radio, key, 1) != 0;
    }
    usrp *plugged() const
    {
        if (usrp_is_unplugged(radio))
            throw std::runtime_error("LIBUSB_ERROR_NO_DEVICE");
        return radio;
    }
    int turn(Stream *stream, bool on)
    {
        side_of(stream).active = on;
        if (&side_of(stream) == &sides[SOAPY_SDR_RX])
            usrp_set_receiving(plugged(), on);
        return 0;
    }

    usrp *radio;
    double rate = 1e6;
    std::string clock_source = "internal", time_source = "none";
    std::array<side, 2> sides = {
        {{"tx", 89.75, 0.25, {"TX/RX"}, "TX/RX", 80}, {"rx", 76, 1, {"TX/RX", "RX2"}, "RX2", 0}}};
};

/* Its own arguments, so that no two device lines share a radio. */
SoapySDR::KwargsList find(const Kwargs &arguments)
{
    return arguments.count("missing") ? SoapySDR::KwargsList{} : SoapySDR::KwargsList{arguments};
}

SoapySDR::Device *make(const Kwargs &arguments)
{
    if (arguments.count("missing"))
        throw std::runtime_error("No devices found");
    return new standin(arguments);
}

// NOLINTNEXTLINE(cert-err58-cpp): SoapySDR has no other way to register a module
const SoapySDR::Registry registry("standin", find, make, SOAPY_SDR_ABI_VERSION);

} // namespace
